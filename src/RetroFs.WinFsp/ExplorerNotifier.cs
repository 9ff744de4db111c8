using RetroFs.Vfs;
using RetroFs.WinFsp.Native;

namespace RetroFs.WinFsp;

/// <summary>Tells Explorer of names that are not what Windows itself has reported.</summary>
/// <remarks>The driver only queues a notification, so one may be sent from within a callback.</remarks>
internal sealed class ExplorerNotifier : IDisposable
{
    public const uint NameFilter = 1, AddedAction = 1, OldNameAction = 4, NewNameAction = 5;

    private readonly IMountedView _view;
    private readonly WinFspLibrary _library;

    // Guards _system, since a change that is being raised may still arrive after the end.
    private readonly Lock _lock = new();
    private nint _system;

    public ExplorerNotifier(IMountedView view, WinFspLibrary library, nint system)
    {
        _view = view;
        _library = library;
        _system = system;
        view.ListingChanged += Rename;
    }

    public void Add(string path) => Send((AddedAction, path));

    public void Dispose()
    {
        _view.ListingChanged -= Rename;
        lock (_lock)
        {
            _system = 0;
        }
    }

    private void Rename(ListingChange change)
    {
        // Windows knows no difference of case.
        if (change.KnownPath.Equals(change.ListedPath, StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        string known = change.KnownPath.Replace('/', '\\'), listed = change.ListedPath.Replace('/', '\\');
        int name = known.LastIndexOf('\\');
        Send((OldNameAction, known[..name] + known[name..].ToUpperInvariant()), (NewNameAction, listed));
    }

    private void Send(params (uint Action, string Path)[] changes)
    {
        byte[] records = new byte[changes.Sum(change => Records.SpaceFor<NotifyRecord>(change.Path))];
        int used = 0;
        foreach ((uint action, string path) in changes)
        {
            Records.TryAppend(records, ref used, new NotifyRecord { Filter = NameFilter, Action = action }, path);
        }

        lock (_lock)
        {
            if (_system != 0)
            {
                _library.Notify(_system, records);
            }
        }
    }
}
