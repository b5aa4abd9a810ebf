package econboot;

import econboot.edge.Call;
import econboot.edge.Values;
import econboot.run.Control;
import econboot.run.Heap;
import econboot.run.HeapShortage;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/** One call, run in the background so that R can show progress, answer questions and interrupt. */
final class Job {
  enum State {
    RUNNING(0),
    DONE(1),
    REFUSED(2),
    ASKING(3),
    BROKEN(4),
    SHORT_OF_MEMORY(5);

    final int code;

    State(int code) {
      this.code = code;
    }
  }

  private static volatile boolean heapRanOut;

  private final Control control;

  /** Made in advance, since a full heap may have no room even for this. */
  private final Values exhausted = new Values().put("lines", Heap.exhausted().lines());

  private Values incoming = new Values();
  private Values outgoing = new Values();
  private State state = State.DONE;
  private boolean cancelled;

  Job(int threads) {
    control = new Control(threads);
  }

  /** Where R puts the inputs, and later each answer. */
  synchronized Values incoming() {
    return incoming;
  }

  /** What R may read: a question, the results, or an error's {@code lines}. */
  synchronized Values outgoing() {
    return outgoing;
  }

  double progress() {
    return control.progress();
  }

  synchronized void start(String procedure) {
    Call call = new Call(incoming, new Values(), this::ask);
    incoming = new Values();
    state = State.RUNNING;
    Workers.launch(() -> run(procedure, call));
  }

  /** Waits until the job needs R, or the time is up. */
  synchronized State await(long milliseconds) throws InterruptedException {
    long deadline = System.nanoTime() + milliseconds * 1_000_000;
    while (state == State.RUNNING && deadline - System.nanoTime() > 0) {
      wait(Math.max(1, (deadline - System.nanoTime()) / 1_000_000));
    }
    return state;
  }

  /** Hands R's answer to the thread that asked. */
  synchronized void resume() {
    state = State.RUNNING;
    notifyAll();
  }

  /** Stops the job, and waits a while for its threads to come to rest. */
  synchronized void cancel(long patience) throws InterruptedException {
    cancelled = true;
    control.cancel();
    if (state == State.ASKING) {
      resume();
    }
    await(patience);
  }

  private void run(String procedure, Call call) {
    try {
      finish(State.DONE, Workers.under(control, () -> Procedures.run(procedure, call)));
    } catch (Refusal refusal) {
      finish(State.REFUSED, new Values().put("lines", refusal.lines()));
    } catch (HeapShortage shortage) {
      finish(State.SHORT_OF_MEMORY, new Values().put("lines", shortage.lines()));
    } catch (OutOfMemoryError full) {
      runOut(call);
    } catch (RuntimeException | Error fault) {
      // A class that was being initialised when the heap ran out stays broken until Java restarts.
      if (fault.getCause() instanceof OutOfMemoryError
          || (heapRanOut && fault instanceof LinkageError)) {
        runOut(call);
        return;
      }
      List<String> trace = Stream.of(fault.getStackTrace()).map(String::valueOf).toList();
      finish(State.BROKEN, new Values().put("lines", fault.toString()).put("trace", trace));
    }
  }

  /** It must allocate nothing. The inputs may be what fills the heap. */
  private void runOut(Call call) {
    heapRanOut = true;
    call.in().clear();
    finish(State.SHORT_OF_MEMORY, exhausted);
  }

  private synchronized void finish(State outcome, Values results) {
    outgoing = results;
    state = outcome;
    notifyAll();
  }

  private synchronized Values ask(Values question) {
    if (!cancelled) {
      finish(State.ASKING, question);
    }
    try {
      while (state == State.ASKING) {
        wait();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      cancelled = true;
    }
    if (cancelled) {
      throw new CancellationException();
    }
    Values answer = incoming;
    incoming = new Values();
    return answer;
  }
}
