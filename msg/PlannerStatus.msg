std_msgs/Header header
# Why the latest input gave no plan. Empty when all is well. The bridge drops a waiting plan at each new one.
# One that begins with "no plan yet: " is only a matter of time.
string problem
# The robot that plans are made for now, as in Plan. The bridge drops a waiting plan if this differs from its own.
string robot
