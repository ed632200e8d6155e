# What became of each flower at one stop: after a harvest goal with all its passes, or after a cycle without a goal.

std_msgs/Header header
# Each flower once, in metres. The indices below count them from 0, and each is in just one list.
geometry_msgs/Point[] points
# For each of them, how often it was tried at this stop.
uint32[] attempts

# A tool service or a controller input confirmed the pick.
uint32[] picked
# The pick ran to its end, and nothing says how it went.
uint32[] unconfirmed
# The tool said so, or the flower still stood at the next look.
uint32[] failed
# The pick began, and was not seen to end.
uint32[] interrupted
# Planned, but not tried because the cycle ended early.
uint32[] remaining
Skipped[] skipped

# The cycles that were run, and their seconds of motion.
uint32 passes
float64 cycle_time
# Metres to drive along base.row_direction, for the most flowers an hour. 0 if the stop was cut short.
float64 next_drive
# What that promises, if the row goes on as it is here.
float64 flowers_per_hour
