/*
 * Preloaded in place of Linux's ppdev. It answers the parallel port's ioctls on whatever file they are made on, and
 * writes a line for each into that file. Behind it is a Super Magic Drive that is always ready, and keeps one page.
 *
 * STAND_IN may hold: "held" (the lp driver has the port), "empty" (no copier, and the status stays at 80h),
 * "high" (the strobe starts high), "failing" (the data register gives EIO), "endless" (a 4 MiB cartridge), and
 * "quiet" (registers are not logged).
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/ioctl.h>
#include <linux/ppdev.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static FILE *log_file;
static int held, empty, failing, quiet;
static unsigned char data, control = 0x0c, memory[0x10000], header[9], check;
static unsigned count, address, left;
static enum { HEADER, WRITING, TAKEN, READING } phase;

static int asked(const char *word) {
  const char *words = getenv("STAND_IN");
  return words && strstr(words, word);
}

static void begin(int descriptor) {
  log_file = fdopen(dup(descriptor), "w");
  held = asked("held"), empty = asked("empty"), failing = asked("failing"), quiet = asked("quiet");
  control |= asked("high");
  for (unsigned at = 0; at < 0x8000; at++) memory[at] = at * 7;
  memory[0xdff0] = asked("endless") ? 32 : 0;
  memory[0xdff1] = asked("endless") ? 32 : 1;
}

static unsigned char outgoing(void) { return left > 2 ? memory[address] : check; }

static void strobe(void) {
  if (phase == HEADER) {
    header[count++] = data;
    if (count < sizeof header) return;
    count = 0, check = 0x81, address = header[4] | header[5] << 8, left = (header[6] | header[7] << 8) + 1;
    if (header[3] == 0) phase = WRITING;
    if (header[3] == 1) phase = TAKEN, left *= 2;
    return;
  }
  if (phase == WRITING && left > 1) memory[address++] = data;
  if (phase == READING && left > 2 && left % 2) check ^= memory[address++];
  if (--left == 0) phase = HEADER;
}

static unsigned char status(void) {
  if (phase == READING) return (outgoing() >> (left % 2 * 4) & 15) << 3;
  if (phase == TAKEN) phase = READING;
  return 0x80;
}

static int note(const char *name, int value, int error) {
  fprintf(log_file, "%s %d\n", name, value);
  errno = error;
  return error ? -1 : 0;
}

static int use(const char *name, int value, int error) { return quiet ? 0 : note(name, value, error); }

int ioctl(int descriptor, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (_IOC_TYPE(request) != PP_IOCTL) {
    int (*next)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    return next(descriptor, request, argument);
  }

  unsigned char *byte = argument;
  if (!log_file) begin(descriptor);
  switch (request) {
  case PPEXCL: return note("PPEXCL", 0, 0);
  case PPCLAIM: return note("PPCLAIM", 0, held ? ENXIO : 0);
  /* The value says whether a frame was left unfinished. */
  case PPRELEASE: return note("PPRELEASE", phase != HEADER || count > 0, 0);
  case PPDATADIR: return note("PPDATADIR", *(int *)argument, 0);
  case PPSETMODE: return note("PPSETMODE", *(int *)argument, 0);
  case PPRCONTROL: return note("PPRCONTROL", *byte = control, 0);
  case PPRSTATUS: return use("PPRSTATUS", *byte = status(), 0);
  case PPWDATA: return use("PPWDATA", data = *byte, failing ? EIO : 0);
  case PPWCONTROL:
    if ((control ^ *byte) & 1 && !empty) strobe();
    return use("PPWCONTROL", control = *byte, 0);
  default: return note("UNKNOWN", request, EINVAL);
  }
}
