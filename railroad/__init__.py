"""The railroad itself: its districts, timetables, clock, people and journal."""

from railroad import moved as moved
