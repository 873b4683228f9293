package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.World;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What becomes of a fit when an operator takes some of its rows back. */
class TrainingProcessorTest extends MemoryPublisher implements PipelineListener {
  private final List<Integer> published = new ArrayList<>();
  private final Queue<Runnable> work = new ArrayDeque<>();
  private boolean topicIsDown;
  private boolean forgetsAsAFitBegins;
  private int dropped;
  @AutoClose private final TopologyTestDriver driver = new TopologyTestDriver(topology());

  TrainingProcessorTest() {
    super(PipelineListener.NONE);
  }

  @BeforeEach
  void sendFortyRowsAndBeginAFit() {
    List<Row> rows = World.USUAL.rows(0, 40);
    for (int i = 0; i < rows.size(); i++) {
      RecordPosition position = new RecordPosition(i, 0, i);
      send(
          position,
          new SampleChange.Put(
              new TrainingRow(
                  position,
                  "k" + i,
                  false,
                  TrainingRow.NO_ID,
                  TrainingRow.NOT_ADMITTED,
                  SampleRows.write(rows.get(i)))));
    }
    driver.advanceWallClockTime(Duration.ofSeconds(3));
    driver.advanceWallClockTime(Duration.ofSeconds(3));
    assertThat(work).hasSize(1);
  }

  @Test
  void aFitThatIsUnderWayStartsAgainWithoutAForgottenRow() {
    send(new RecordPosition(0, -1, 0), new SampleChange.Forget("k7"));
    settle();

    assertThat(published).containsExactly(39);
  }

  @Test
  void aFitThatWaitsToBePublishedIsDroppedWithItsRows() {
    topicIsDown = true;
    work.remove().run();
    driver.advanceWallClockTime(Duration.ofSeconds(1)); // It is stored, and its publication begins.
    work.remove().run();
    driver.advanceWallClockTime(Duration.ofSeconds(1)); // That has failed.

    send(new RecordPosition(0, -1, 0), new SampleChange.Clear(0, 4));
    topicIsDown = false;
    settle();

    assertThat(published).containsExactly(35);
  }

  @Test
  void deletesInTheTrainingTopicDoNotStarveTheFits() {
    send(new RecordPosition(41, 0, 41), new SampleChange.Delete("k7", false));
    settle();
    assertThat(published).containsExactly(40);

    driver.advanceWallClockTime(Duration.ofMinutes(1)); // One row is a trickle.
    settle();

    assertThat(published).containsExactly(40, 39);
  }

  @Test
  void theListenerHearsOfAFitThatIsCutShort() {
    forgetsAsAFitBegins = true;
    work.remove().run();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(dropped).isOne();
  }

  @Override
  public void fitStarted(int rows) {
    if (forgetsAsAFitBegins) {
      send(new RecordPosition(0, -1, 0), SampleChange.RESET);
    }
  }

  @Override
  public void fitDropped() {
    dropped++;
  }

  @Override
  public boolean publish(Candidate fit) {
    return !topicIsDown && published.add(fit.record().getRows());
  }

  private Topology topology() {
    Wiring wiring = new Wiring(Topics.named("t"), StreamSettings.builder().build(), this);
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream("changes", Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .process(ChangeReader::new)
        .process(
            TrainingProcessor.supplier(wiring, World.QUICK, new TrainingHost(this, work::add)));
    return builder.build();
  }

  private void send(RecordPosition position, SampleChange change) {
    driver
        .createInputTopic("changes", new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(position.toKey(), SampleRecords.write(change));
  }

  private void settle() {
    for (int second = 0; second < 15; second++) {
      driver.advanceWallClockTime(Duration.ofSeconds(1));
      while (!work.isEmpty()) {
        work.remove().run();
      }
    }
  }
}
