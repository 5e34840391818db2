/* For --stock: the results, laid out as the course's own driver has them. */
#ifndef LAUNCH_STOCK_H
#define LAUNCH_STOCK_H

#include "driver/report/tables.h"
#include "launch/course/course.h"

const struct form *stock_form(const struct course *course);

#endif
