/* Loaded with LD_PRELOAD, it gives a program the socket buffers of an ordinary user on Debian. */
#include <errno.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STOCK_MAX_BYTES 212992 /* net.core.rmem_max and net.core.wmem_max */

int setsockopt(int fd, int level, int name, const void *value, socklen_t length)
{
    static const int most = STOCK_MAX_BYTES;

    if (level == SOL_SOCKET && (name == SO_RCVBUFFORCE || name == SO_SNDBUFFORCE)) {
        errno = EPERM;
        return -1;
    }
    if (level == SOL_SOCKET && (name == SO_RCVBUF || name == SO_SNDBUF) && length == sizeof(int) &&
        *(const int *)value > most)
        value = &most;
    return (int)syscall(SYS_setsockopt, fd, level, name, value, length);
}
