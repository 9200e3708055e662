"""Simulated crews, operators and dispatchers: they test the rules, and a learner can work with them."""
