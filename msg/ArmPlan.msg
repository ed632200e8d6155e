string name
Step[] steps
