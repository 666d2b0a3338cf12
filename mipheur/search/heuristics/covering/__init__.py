"""A local search for covering and partitioning models, such as those of crews, with side rows and priced slacks."""
