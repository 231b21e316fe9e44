"""LaTeX from data frames. The tables and numbers are pure functions, so the audit can call them."""
