namespace RetroFs.Service;

/// <summary>The parts of a user's state folder that hold what images once held.</summary>
public sealed class StateFolders(string state)
{
    public string Rescue => Path.Join(state, "rescue");

    public string History => Path.Join(state, "history");
}
