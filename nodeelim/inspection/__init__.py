"""`verify` and `prove`: measure a rule's degree, diagnose its errors and prove its existence."""
