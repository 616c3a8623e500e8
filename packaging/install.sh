#!/bin/sh
# install.sh install|uninstall PROGRAM ROOT, from the top of the checkout.
# No installed file names ROOT, so the tree can be moved.
set -eu
action=$1 program=$2 root=$3
version=$(sed -n 's/.*CPT_VERSION "\(.*\)"/\1/p' include/cpt/cpt.h)

# Where Debian's Python looks, for each kind of prefix.
python=lib/$(PATH=/usr/bin:$PATH python3 -c 'import sys; print("python%d.%d" % sys.version_info[:2])' 2>/dev/null || echo python3)
case $root in
*/usr) python=lib/python3/dist-packages ;;
*/usr/local) python=$python/dist-packages ;;
*) python=$python/site-packages ;;
esac

# Each line is a mode, a source and its place.
manifest() {
  echo 755 "$program" bin/cpt
  echo 644 build/libcpt.so lib/libcpt.so.0
  echo 644 build/core.so lib/lua/5.4/cpt/core.so
  find include -name '*.h' | sed 's|.*|644 & &|'
  find src/python/cpt -maxdepth 1 -type f | sed "s|src/python/\(.*\)|644 & $python/\1|"
  echo 644 src/matlab/cpt.m share/octave/site/m/cpt.m
  echo 644 packaging/cpt.pc lib/pkgconfig/cpt.pc
  echo 644 packaging/cpt.1 share/man/man1/cpt.1
  echo 644 packaging/cpt.bash share/bash-completion/completions/cpt
  find lua/cpt ! -type d | sed 's|lua/\(.*\)|644 & share/lua/5.4/\1|'
  find README.md LICENSE docs ! -type d | sed 's|.*|644 & share/doc/cpt/&|'
  find examples ! -type d | sed 's|.*|644 & share/doc/cpt/&|'
}

if [ "$action" = install ]; then
  manifest | while read -r mode source place; do
    [ -x "$source" ] && [ "${source#examples/}" != "$source" ] && mode=755
    install -D -m "$mode" "$source" "$root/$place"
  done
  ln -sf libcpt.so.0 "$root/lib/libcpt.so"
  sed -i "s/@VERSION@/$version/" "$root/lib/pkgconfig/cpt.pc" "$root/share/man/man1/cpt.1"
else
  manifest | while read -r _ _ place; do rm -f "$root/$place"; done
  rm -f "$root/lib/libcpt.so" "$root/$python"/cpt/__pycache__/*.pyc
  # Our own folders go only if nothing of the user's is left in them.
  for folder in lib/lua/5.4/cpt include/cpt share/lua/5.4/cpt share/doc/cpt "$python/cpt"; do
    [ ! -d "$root/$folder" ] || find "$root/$folder" -type d -empty -delete
  done
fi
