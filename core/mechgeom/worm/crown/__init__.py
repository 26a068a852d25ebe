"""Rogachevsky's crown wheels, and the dual-flow drive."""
