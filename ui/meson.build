# The station's window.
