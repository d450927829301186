/* Numbers with a unit, as flags take them. Each returns NAN for a text that is not one. */
#ifndef SERVER_CONFIG_QUANTITY_H
#define SERVER_CONFIG_QUANTITY_H

/* "256" */
double parse_count(const char *text);

/* "1000", "64K", "1.5GiB": powers of 1024. */
double parse_bytes(const char *text);

/* "30", "0.5s", "250ms", "10m", "12h", "7d": seconds where there is no unit. Returns milliseconds. */
double parse_duration_ms(const char *text);

#endif
