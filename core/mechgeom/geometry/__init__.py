"""Curves, surfaces and solvers that know nothing of mechanisms."""
