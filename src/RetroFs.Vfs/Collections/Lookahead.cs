namespace RetroFs.Vfs.Collections;

/// <summary>Opens and lists the next image on another core, while a program goes through a folder's images in order.</summary>
/// <remarks>Someone who enters one image has no other opened. Thread-safe.</remarks>
/// <param name="prepare">Given each image that is likely to be listed next. Whoever lists it meets its failures again.</param>
internal sealed class Lookahead(Action<Spot> prepare)
{
    // A walk comes back to a folder after those in it.
    private const int Folders = 8;

    // Guards itself and the walks in it.
    private readonly Queue<Walk> _walks = new();

    public void NoteFolder(IEnumerable<Spot> items)
    {
        var walk = new Walk([.. items.Where(spot => spot.Item.IsImage)]);
        lock (_walks)
        {
            _walks.Enqueue(walk);
            if (_walks.Count > Folders)
            {
                _walks.Dequeue();
            }
        }
    }

    public void NoteImage(Spot image)
    {
        lock (_walks)
        {
            foreach (Walk walk in _walks)
            {
                if (walk.Advance(image) is { } next)
                {
                    _ = Task.Run(() => prepare(next));
                }
            }
        }
    }

    private sealed class Walk(Spot[] images)
    {
        private int _listed;

        /// <summary>The image after this one, if this and at least one before it have been listed in order.</summary>
        public Spot? Advance(Spot image)
        {
            if (_listed == images.Length || images[_listed].Id != image.Id)
            {
                return null;
            }

            _listed++;
            return _listed > 1 ? images.ElementAtOrDefault(_listed) : null;
        }
    }
}
