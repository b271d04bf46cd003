"""A plan that a user made, such as an ERP's planned machines and starts."""
