#!/bin/bash
# Builds a clone of this tree, installs and packages it in scratch folders, removes the clone, and
# uses what is left. It needs no root, and changes nothing outside its scratch folder.
. tests/support/tap.sh
. tests/support/commands.sh

unset MAKEFLAGS MAKELEVEL MFLAGS
clone=$SCRATCH/clone prefix=$SCRATCH/prefix staged="$SCRATCH/sta ged" root=$SCRATCH/root
unit=$root/lib/systemd/system/rncd.service

# The working tree as it is, committed or not, becomes a repository of its own.
make_clone() {
    local origin=(git --git-dir="$SCRATCH/origin.git" --work-tree=.)
    git init -q --bare "$SCRATCH/origin.git" && "${origin[@]}" add -A &&
        "${origin[@]}" -c user.name=test -c user.email=test@example.invalid commit -qm test &&
        git clone -q "file://$SCRATCH/origin.git" "$clone"
}

cat >"$SCRATCH/cc" <<END
#!/bin/sh
echo "\$*" >>"$SCRATCH/cc.log"
exec cc "\$@"
END
chmod +x "$SCRATCH/cc"
in_clone() { make -C "$clone" CC="$SCRATCH/cc" CFLAGS="-O1 -DOUR_FLAG" "$@"; }

flags_are_honoured() {
    grep -c ' -o build/bin/' "$SCRATCH/cc.log" | grep -x 3 &&
        (($(grep -c ' -c ' "$SCRATCH/cc.log") == $(find "$clone/build" -name '*.o' | wc -l))) &&
        ! grep -v OUR_FLAG "$SCRATCH/cc.log"
}

uninstall_leaves_no_file() {
    in_clone install DESTDIR="$staged" PREFIX=/opt/rnc && test -x "$staged/opt/rnc/bin/rncd" &&
        grep -x 'ExecStart=/opt/rnc/bin/rncd .*' "$staged/opt/rnc/lib/systemd/system/rncd.service" &&
        in_clone uninstall DESTDIR="$staged" PREFIX=/opt/rnc && ! find "$staged" -type f | grep .
}

unpack() {
    in_clone deb && cp "$clone"/build/rncd_*.deb "$SCRATCH/rncd.deb" &&
        dpkg-deb --extract "$SCRATCH/rncd.deb" "$root"
}

check "a clone of a git URL" make_clone
check "make install" in_clone install PREFIX="$prefix"
check "CC and CFLAGS reach every file" flags_are_honoured
check "DESTDIR and uninstall" uninstall_leaves_no_file
check "make deb" unpack
rm -rf "$clone" "$SCRATCH/origin.git"
cd / || exit 1

for place in "$prefix" "$root/usr"; do
    from="from ${place#"$SCRATCH"/}"
    check "rnc-lab run srns, $from" gives 0 "result        ok" \
        env -i PATH="$place/bin" rnc-lab run srns
    check "an installed scenario file, $from" gives 0 "result        ok" \
        "$place/bin/rnc-lab" run "$place/share/rncd/scenarios/demo.scn" --virtual
done
PATH=$root/usr/bin:$PATH

# Every option that --help names is in the man page.
man_page_is_whole() {
    local page=("$root/usr/share/man/man"?/"$1".?.gz) option
    mandoc -T ascii "${page[@]}" | sed 's/.\x08//g' >"$SCRATCH/page.txt"
    for option in $("$1" --help | grep -E '^  +-' | grep -oE -- '--[a-z]+'); do
        grep -qF -- "$option" "$SCRATCH/page.txt" || { echo "it lacks $option" && return 1; }
    done
}

version=$(dpkg-deb --field "$SCRATCH/rncd.deb" Version)
for program in rncd rncctl rnc-lab; do
    check "$program --version" gives 0 "$program $version" "$program" --version
    check "$program --help" gives 0 "sage: $program" "$program" --help
    check "its man page" man_page_is_whole "$program"
done
check "the man pages are well formed" mandoc -T lint -W error "$prefix"/share/man/man?/*
check "rncd.ini(5) has the keys" zgrep -F 't\-data\-fwd' "$root/usr/share/man/man5/rncd.ini.5.gz"

# offers WORD ...: what bash would offer for the last word.
offers() {
    local COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMPREPLY=()
    # shellcheck source=/dev/null
    . "$root/usr/share/bash-completion/completions/$1"
    "_${1//-/_}" "$1" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
    echo "<${COMPREPLY[*]}>"
}
check "rncctl completes" gives 0 "<cells counters config>" offers rncctl -s x --json show c
check "rnc-lab completes scenarios" gives 0 "<demo>" offers rnc-lab run dem
check "and options" gives 0 "<--report>" offers rnc-lab run demo --rep
check "rncd completes" gives 0 "<--check>" offers rncd --ch

check "the package names its libraries" gives 0 libusrsctp dpkg-deb --field "$SCRATCH/rncd.deb" Depends
check "its files are root's alone to change" gives 1 "" \
    grep -vE '^[-d]rw.r-.r-. root/root' <(dpkg-deb --contents "$SCRATCH/rncd.deb")

# systemd-analyze looks for the programs and the targets under --root.
unit_is_valid() {
    local findings
    mkdir -p "$root/bin" && cp /bin/kill "$root/bin" && cp /lib/systemd/system/*.target "${unit%/*}" &&
        findings=$(systemd-analyze verify --man=no --recursive-errors=no --root="$root" "$unit" 2>&1)
    local status=$?
    echo "$findings"
    ((status == 0)) && [[ $findings != *rncd* ]]
}
check "systemd accepts the unit" unit_is_valid
check "and rates its exposure below 1.5 of 10" \
    systemd-analyze security --offline=yes --threshold=14 "$unit"

# In systemd's place: prints what the daemon reports, and stops it once it is ready.
supervise() {
    # shellcheck disable=SC2016
    NOTIFY_SOCKET=$SCRATCH/notify perl -MIO::Socket::UNIX -e '
        my $socket = IO::Socket::UNIX->new(Local => $ENV{NOTIFY_SOCKET}, Type => SOCK_DGRAM) or die;
        my $pid = fork || exec @ARGV;
        $SIG{ALRM} = sub { kill "KILL", $pid; die "it says nothing" };
        alarm 60;
        for (1, 2) { $socket->recv(my $state, 99); print "$state "; kill "TERM", $pid if $_ == 1 }
        waitpid $pid, 0;
        exit($? != 0)' "$@"
}
net=127.$((64 + $$ / 256 % 128)).$(($$ % 256))
sed -e "s/127\.0\.0\.1/$net.1/" -e "\$a socket = $SCRATCH/oam\n[radio]\nlisten = $SCRATCH/radio" \
    "$root/usr/share/doc/rncd/docs/examples/rncd.ini" >"$SCRATCH/rncd.ini"
check "the example runs, and signals readiness" gives 0 "READY=1 STOPPING=1" \
    supervise rncd -c "$SCRATCH/rncd.ini"
