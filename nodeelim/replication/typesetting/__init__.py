"""LaTeX from the result files. Each function is pure, so the audit can run it again."""
