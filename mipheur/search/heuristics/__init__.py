"""What the portfolio calls. Each has an entry in its table."""
