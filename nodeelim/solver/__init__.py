"""The construction of rules: the moment equations, the methods fast and paper, and their driver."""
