"""Train crews, written from the manuals. They share the order reader with the checks, and nothing else.

A crew knows the timetable, the words of the orders handed to it, the trains it sees and the registers
it reads. It goes as far as those lawfully allow.
"""
