"""What one moving shape leaves of another. Each way of generating stands here once."""
