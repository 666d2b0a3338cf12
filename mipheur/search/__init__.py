"""The strategic layer. A method is a function of a model in search form and a `Run`."""
