"""Algorithms across the instances that they share: scores, ranks, tests and tables."""
