#include "launch/subject/facts.h"
