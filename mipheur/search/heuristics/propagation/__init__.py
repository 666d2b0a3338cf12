"""Fix and propagate: decide one integer column at a time, and draw the consequences from the rows."""
