"""The order language: text in, clauses and the rulebook's wording out.

The reader writes the book's words as it reads, so a form is described once and its wording cannot
drift from its meaning.
"""
