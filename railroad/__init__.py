"""The railroad itself: its districts, timetables, clock, people and journal."""
