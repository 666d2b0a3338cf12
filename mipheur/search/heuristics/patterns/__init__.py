"""``patterns``: each block in turn takes its best pattern at prices that make the blocks fit together."""
