// A distant host without a second machine, for kernels that have no netem. It makes a tun device, and hands each IPv4
// packet back after a delay with its two addresses swapped, which leaves the checksums right. So whoever connects to
// the device's peer reaches this machine's own servers, one delay each way.
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { SLOTS = 16384, MTU = 9000, SOURCE = 12, DESTINATION = 16 };

static struct packet { long long due; int length; char bytes[MTU]; } ring[SLOTS];

static long long nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int count, char **words) {
  if (count != 3) return fputs("usage: mirror DEVICE MILLISECONDS\n", stderr), 2;
  struct ifreq device = { .ifr_flags = IFF_TUN | IFF_NO_PI };
  strncpy(device.ifr_name, words[1], IFNAMSIZ - 1);
  int tun = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
  if (tun < 0 || ioctl(tun, TUNSETIFF, &device) < 0) return perror("tun"), 1;
  puts("ready");
  fflush(stdout);

  const long long delay = atoll(words[2]) * 1000000;
  for (unsigned long taken = 0, returned = 0;;) {
    while (taken - returned < SLOTS) {
      struct packet *next = &ring[taken % SLOTS];
      if ((next->length = read(tun, next->bytes, MTU)) <= 0) break;
      if (next->bytes[0] >> 4 != 4) continue;
      char sender[4];
      memcpy(sender, next->bytes + SOURCE, 4);
      memcpy(next->bytes + SOURCE, next->bytes + DESTINATION, 4);
      memcpy(next->bytes + DESTINATION, sender, 4);
      next->due = nanoseconds() + delay;
      taken++;
    }
    long long left = 0;
    for (; returned < taken && (left = ring[returned % SLOTS].due - nanoseconds()) <= 0; returned++)
      if (write(tun, ring[returned % SLOTS].bytes, ring[returned % SLOTS].length) < 0) perror("write");
    struct timespec wait = { left / 1000000000, left % 1000000000 };
    ppoll(&(struct pollfd){ tun, POLLIN }, 1, returned < taken ? &wait : NULL, NULL);
  }
}
