"""The train sheet: trains, crews and OS reports."""
