"""Help for the dispatcher: where to place an order, what to write instead, and what it all means."""
