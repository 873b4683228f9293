package io.cobrastreams.cli;

/** How the commands that read a model file print their results. */
enum ResultFormat {
  CSV,
  JSON
}
