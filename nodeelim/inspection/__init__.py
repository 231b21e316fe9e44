"""`verify`: what a rule reaches, and what is wrong with it."""
