#!/bin/sh
# Renders every sample on its own mesh into docs/images/gallery.jpg.
# It needs `weft` and ImageMagick's `montage` on the path.
set -eu
cd "$(dirname "$0")"
tiles=$(mktemp -d)
trap 'rm -r "$tiles"' EXIT

for file in samples/*.material.json; do
    mesh=$(sed -n 's/.*"mesh": "\([a-z]*\)".*/\1/p' "$file")
    # The camera frames a bounding sphere, which only a round mesh fills.
    case $mesh in
        shaderball) zoom=1.18 pan=0,-0.07 ;;
        cloth) zoom=1.2 pan=0,-0.07 ;;
        cube) zoom=1.12 pan=0.02,-0.02 ;;
        plane) zoom=1.25 pan=0,0 ;;
        *) zoom=0.95 pan=0,0 ;;
    esac
    weft render "$file" --mesh "$mesh" --zoom "$zoom" --pan "$pan" --time 1.3 \
        --size 280 --supersample 2 --background 0.03,0.031,0.035 \
        -o "$tiles/$(basename "$file" .material.json).png"
done
montage "$tiles"/*.png -tile 7x -geometry +0+0 -quality 88 -sampling-factor 1x1 ../docs/images/gallery.jpg
