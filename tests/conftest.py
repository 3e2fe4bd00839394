# The cases include false claims and open problems, so the plugin must not make tests of them.
collect_ignore = ["cases"]
