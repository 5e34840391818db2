#include "launch/course/course.h"
