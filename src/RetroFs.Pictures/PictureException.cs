namespace RetroFs.Pictures;

/// <summary>A picture that cannot be used. The message says why, in words for the user.</summary>
public sealed class PictureException(string message, Exception? cause = null) : Exception(message, cause);
