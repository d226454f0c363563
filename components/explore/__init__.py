"""The Explore page: controls, live plots and the protocol editor."""
