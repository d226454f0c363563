"""How the dashboard is served: settings, limits, requests and jobs. It knows no page."""
