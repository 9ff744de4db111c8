namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>A container of circular tracks.</summary>
internal interface ITrackStore
{
    string Container { get; }

    /// <summary>How many whole tracks there may be.</summary>
    int Tracks { get; }

    string? ReadOnlyReason { get; }

    /// <summary>Whether a checksum of the whole file is wrong, until a seal puts it right.</summary>
    bool HasStaleChecksum => false;

    /// <summary>Takes the tracks as they are, so that the next seal replaces a stale checksum.</summary>
    void AcceptTracks()
    {
    }

    /// <summary>Null for a track that the image lacks.</summary>
    TrackRing? Ring(int track);

    /// <summary>Called before a track's bits change.</summary>
    void WillChange(int track);

    ReadOnlyMemory<byte> Seal();

    /// <summary>What it holds besides whole tracks, in words.</summary>
    IEnumerable<string> Extras();
}
