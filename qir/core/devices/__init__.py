"""Where devices come from: built-in chips, families and files. `qir.core.device_file` is the way in."""
