"""The dashboard, installed as `ssfbm_dashboard`.

Its public interface is the `ssfbm-dashboard` command and the page. The modules in here are private.
"""
