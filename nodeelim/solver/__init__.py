"""From a request to a rule: the moment system, two methods, and what runs them."""
