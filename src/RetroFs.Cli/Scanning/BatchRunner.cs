using System.Runtime.ExceptionServices;

namespace RetroFs.Cli.Scanning;

/// <summary>Reads batches on every core, and delivers them in order. Only a few are held, however slow the reader.</summary>
/// <param name="createBatch">Given <see cref="WaitForTurn"/>.</param>
/// <param name="deliver">Called for one batch at a time. Returns false to end the run.</param>
internal sealed class BatchRunner(
    IEnumerator<Source> sources, Func<Func<Batch, bool>, Batch> createBatch, Func<Batch, bool> deliver)
{
    private const int LargestBatch = 32, BatchesPerThread = 4;

    private readonly int _threads = Environment.ProcessorCount;

    // Guards the sources, the delivery and every field below.
    private readonly object _gate = new();
    private readonly Dictionary<int, Batch> _finished = [];
    private readonly Stack<Batch> _spare = [];
    private int _taken, _delivered;
    private bool _isStopped;
    private ExceptionDispatchInfo? _failure;

    public void Run()
    {
        var others = new Thread[_threads - 1];
        foreach (ref Thread thread in others.AsSpan())
        {
            thread = new Thread(Work);
            thread.Start();
        }

        Work();
        foreach (Thread thread in others)
        {
            thread.Join();
        }

        _failure?.Throw();
    }

    private void Work()
    {
        try
        {
            while (Take() is { } batch)
            {
                batch.Read();
                Finish(batch);
            }
        }
        catch (Exception failure)
        {
            lock (_gate)
            {
                _failure ??= ExceptionDispatchInfo.Capture(failure);
                _isStopped = true;
                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>Returns once all earlier batches are delivered, or false if the run has ended.</summary>
    /// <remarks>No other batch is delivered until this one is finished, so it may deliver its own parts.</remarks>
    private bool WaitForTurn(Batch batch)
    {
        lock (_gate)
        {
            while (!_isStopped && _delivered != batch.Number)
            {
                Monitor.Wait(_gate);
            }

            return !_isStopped;
        }
    }

    private Batch? Take()
    {
        lock (_gate)
        {
            while (!_isStopped && _taken - _delivered >= _threads * BatchesPerThread)
            {
                Monitor.Wait(_gate);
            }

            // Batches start small, so that a few files also spread over the cores, and the first lines come at once.
            Batch batch = _spare.TryPop(out Batch? spare) ? spare : createBatch(WaitForTurn);
            int size = Math.Min(LargestBatch, 1 + (_taken / _threads));
            batch.Sources.Clear();
            while (!_isStopped && batch.Sources.Count < size && sources.MoveNext())
            {
                batch.Sources.Add(sources.Current);
            }

            batch.Number = _taken;
            _taken += batch.Sources.Count > 0 ? 1 : 0;
            return batch.Sources.Count > 0 ? batch : null;
        }
    }

    private void Finish(Batch batch)
    {
        lock (_gate)
        {
            _finished.Add(batch.Number, batch);
            while (!_isStopped && _finished.Remove(_delivered, out Batch? next))
            {
                _isStopped = !deliver(next);
                _delivered++;
                _spare.Push(next);
            }

            Monitor.PulseAll(_gate);
        }
    }
}
