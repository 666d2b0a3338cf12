"""Problems with a structure of their own: each has an instance, files, a formulation and native methods."""
