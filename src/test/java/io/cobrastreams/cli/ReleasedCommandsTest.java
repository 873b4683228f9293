package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Released;
import org.junit.jupiter.api.Test;

/** Variables and keys of settings are named after the flags, so this covers them too. */
class ReleasedCommandsTest {
  @Test
  void everyReleasedCommandFlagAndChoiceIsStillThere() {
    assertThat(CommandFacts.of(SettingsTest.commands())).containsAll(Released.facts("commands"));
  }
}
