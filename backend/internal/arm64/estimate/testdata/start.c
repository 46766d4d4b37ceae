// A program without a C library: it reads the arrays from its input, and makes the calls.
static char memory[1 << 21] __attribute__((aligned(64)));

static long systemCall(long number, long a, long b, long c) {
  register long x8 asm("x8") = number, x0 asm("x0") = a, x1 asm("x1") = b, x2 asm("x2") = c;
  asm volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2) : "memory");
  return x0;
}

__attribute__((noinline)) void before(void) { asm volatile(""); }
__attribute__((noinline)) void after(void) { asm volatile(""); }

void _start(void) {
  enum { read = 63, exit = 93 };
  for (long done = 0, count; (count = systemCall(read, 0, (long)memory + done, sizeof memory - done)) > 0;) done += count;
#include "calls.h"
  systemCall(exit, 0, 0, 0);
}
