"""Runs methods side by side in processes that can be ended, and keeps the score."""
