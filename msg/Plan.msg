# All arms' steps and interlocks for one cycle. This is what the bridge executes.

# The stamp is when the oldest of the points was seen. The frame is the robot's.
std_msgs/Header header
# Different for every plan. The bridge runs an id once.
string id
# The version of this layout, as in plan.json.
uint32 format 1
string solver
# Seconds until the last arm is home.
float64 cycle_time
# No safe plan picks these flowers on this robot in fewer seconds.
float64 lower_bound
ArmPlan[] arms

# The picking points, in metres. Every index in this message counts them from 0.
geometry_msgs/Point[] points
Skipped[] skipped
# Picked flowers that stand under a taller head.
uint32[] crowded
# Upright cylinders that hold the obstacles, four numbers each: x, y, the z of the top, radius.
float64[] obstacles

# The robot that the plan was made for, as a JSON object of parameter names and values. Its member "field", if there is
# one, holds the foliage and head_radius of plan.json's field, and those of its withheld flowers that skipped cannot tell.
string robot
