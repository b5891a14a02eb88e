/* Loaded with LD_PRELOAD, it gives a program the socket buffers of an ordinary user on Debian. */
#include <errno.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STOCK_MAX_BYTES 212992 /* net.core.rmem_max and net.core.wmem_max */

int setsockopt(int fd, int level, int optname, const void *optval, socklen_t optlen)
{
    static const int most = STOCK_MAX_BYTES;

    if (level == SOL_SOCKET && (optname == SO_RCVBUFFORCE || optname == SO_SNDBUFFORCE)) {
        errno = EPERM;
        return -1;
    }
    if (level == SOL_SOCKET && (optname == SO_RCVBUF || optname == SO_SNDBUF) &&
        optlen == sizeof(int) && *(const int *)optval > most)
        optval = &most;
    return (int)syscall(SYS_setsockopt, fd, level, optname, optval, optlen);
}
