"""Where devices come from: built-in chips, families and files. `qir.core.devices.loading` is the way in."""
