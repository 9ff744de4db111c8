using System.Collections.Concurrent;
using RetroFs.Vfs;
using RetroFs.WinFsp.Native;

namespace RetroFs.WinFsp;

/// <summary>Tells Explorer, as a rename, that a file is listed under another name than the one it was given.</summary>
/// <remarks>The driver makes a notification wait for running operations, so it is sent on a thread that holds no lock.</remarks>
internal sealed class ExplorerNotifier : IDisposable
{
    public const uint NameFilter = 1, OldNameAction = 4, NewNameAction = 5;

    private const uint TimeoutMilliseconds = 100;

    // Past this many, a change is dropped, and shows when the window is refreshed.
    private const int Backlog = 4096;

    private readonly BlockingCollection<ListingChange> _changes = new(Backlog);
    private readonly IMountedView _view;
    private readonly Thread _sender;

    public ExplorerNotifier(IMountedView view, WinFspLibrary library, nint system)
    {
        _view = view;
        _sender = new Thread(() => Send(library, system)) { IsBackground = true, Name = "WinFsp notifier" };
        _sender.Start();
        view.ListingChanged += Enqueue;
    }

    public void Dispose()
    {
        _view.ListingChanged -= Enqueue;
        // A change that is being raised just now may still arrive.
        lock (_changes)
        {
            _changes.CompleteAdding();
        }

        _sender.Join();
    }

    private static byte[] Pack(ListingChange change)
    {
        string known = change.KnownPath.Replace('/', '\\'), listed = change.ListedPath.Replace('/', '\\');
        byte[] records = new byte[Records.SpaceFor<NotifyRecord>(known) + Records.SpaceFor<NotifyRecord>(listed)];
        int used = 0;
        Records.TryAppend(records, ref used, new NotifyRecord { Filter = NameFilter, Action = OldNameAction }, known);
        Records.TryAppend(records, ref used, new NotifyRecord { Filter = NameFilter, Action = NewNameAction }, listed);
        return records;
    }

    private void Enqueue(ListingChange change)
    {
        lock (_changes)
        {
            if (!_changes.IsAddingCompleted)
            {
                _changes.TryAdd(change);
            }
        }
    }

    private void Send(WinFspLibrary library, nint system)
    {
        foreach (byte[] records in _changes.GetConsumingEnumerable().Select(Pack))
        {
            NtStatus status = NtStatus.CantWait;
            while (status == NtStatus.CantWait && !_changes.IsAddingCompleted)
            {
                status = library.Notify(system, records, TimeoutMilliseconds);
            }
        }
    }
}
