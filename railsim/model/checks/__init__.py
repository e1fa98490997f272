"""What can be wrong with a scenario whose values are each right on their own.

A check yields faults with a place. The message leaves out what the place already says, such as
which train and call, so that a reader can put that and the file and line before it.
`link_times`, `link_vehicles` and `defaults` find what does not keep a scenario from running.
"""
