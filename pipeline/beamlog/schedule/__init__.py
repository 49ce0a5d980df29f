"""When the machine was meant to run, and where the entries fall in that time.

Times are whole seconds since 1970 in UTC. The operating clock counts scheduled seconds only.
"""
