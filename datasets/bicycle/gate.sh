set -e
rdfreason check --tbox onto.ttl --quiet --html check.html \
    --fail-on unsatisfiable --fail-on equivalent --fail-on profile --fail-on incomplete
rdfreason infer onto.ttl --quiet --with-asserted --schema --direct -o release.owl
