set -e
rdfreason check --tbox onto.ttl --quiet --html check.html \
    --fail-on unsatisfiable --fail-on equivalent --fail-on profile --fail-on incomplete
rdfreason entails expected.ttl --tbox onto.ttl --quiet
rdfreason infer onto.ttl --quiet --with-asserted --schema --direct --require-complete -o release.owl
