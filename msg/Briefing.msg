# What the bridge tells a planner before a look, so that the first plan is one that can run.

# The frame is the robot's, where the base stands now.
std_msgs/Header header
# Whether a harvest goal waits for a plan, and the time from which it takes points, in seconds as in their stamps.
bool is_waiting
float64 since
# Flowers that earlier looks saw, in metres. Empty while none of them is to be left alone.
geometry_msgs/Point[] points
# For each, how far from there, in x-y, it may be seen now. A detection is the one that it fits best.
float64[] rooms
# For each, why it is not to be tried again: already_picked or attempts_used. Empty if it may be.
string[] reasons
# Takes what the camera sees to where it is, as three rows of four numbers. Empty for no correction.
float64[] correction
