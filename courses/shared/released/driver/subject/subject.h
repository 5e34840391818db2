#include "launch/subject/subject.h"
