# The part of the robot frame in which the cameras would have seen a flower, at the latest look that was planned.

std_msgs/Header header
# Without depth images that is not known, and the whole reach counts as seen.
bool is_known
# The corners of a box, in metres. Only x and y count.
geometry_msgs/Point min
geometry_msgs/Point max
