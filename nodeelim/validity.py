"""The two thresholds of a valid rule, whose weights are also all positive."""

MARGIN = 1e-7  # least distance from a node to a face
RESIDUAL = 1e-13  # bound on the 2-norm of the moment errors: orthonormal basis, unit volume
